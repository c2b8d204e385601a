% Reads a seed catalogue from CSV into records, restocks it and writes it back.
:- use_module(library(csv)).
:- use_module(library(record)).

:- record seed(name:atom, price:number=1.0, stock:nonneg=0).

sample("name,price,stock\n\c
        Radish,1.25,40\n\c
        \"Bean, runner\",2.5,3\n\c
        \"Pea \"\"Early\"\"\",2,0\n").

catalogue(Text, Options, Seeds) :-
    string_codes(Text, Codes),
    phrase(csv([Header|Rows], Options), Codes),
    Header =.. [_|Keys],
    maplist(row_seed(Keys), Rows, Seeds).

row_seed(Keys, Row, Seed) :-
    Row =.. [_|Values],
    maplist([K, V, Field]>>(Field =.. [K, V]), Keys, Values, Fields),
    make_seed(Fields, Seed).

restock(Min, Seed0, Seed) :-
    seed_stock(Seed0, Have),
    Want is max(Have, Min),
    set_stock_of_seed(Want, Seed0, Seed).

worth(Seeds, Total) :-
    aggregate_all(sum(P*N), (member(S, Seeds), seed_price(S, P), seed_stock(S, N)), Total).

export(Seeds, Text) :-
    with_output_to(string(Text), csv_write_stream(current_output, Seeds, [])).

seeds(Seeds) :- sample(Text), catalogue(Text, [], Seeds).

:- begin_tests(seeds).

test(quoting, Ns == ['Radish', 'Bean, runner', 'Pea "Early"']) :-
    seeds(Ss), maplist(seed_name, Ss, Ns).
test(worth, W =:= 57.5) :- seeds(Ss), worth(Ss, W).
test(defaults, Ss == [seed('Kale', 1.0, 7)]) :-
    catalogue("stock; name\n7; Kale\n", [separator(0';), strip(true)], Ss).
test(export, T == "\"Bean, runner\",2.5,10\r\n") :-
    seeds([_, Bean0, _]), restock(10, Bean0, Bean), export([Bean], T).
test(negative_stock, error(type_error(nonneg, -2))) :-
    catalogue("name,stock\nLeek,-2\n", [], _).
test(ragged, error(domain_error(row_arity(2), 1))) :-
    catalogue("name,stock\nLeek\n", [], _).
test(recogniser) :- seeds(Ss), maplist(is_seed, Ss), \+ is_seed(seed(1, 2, 3)).

:- end_tests(seeds).
