% Works out delivery dates, skipping weekends and holidays.
:- use_module(library(date)).

holiday(date(_, 1, 1)).
holiday(date(_, 12, 25)).
holiday(date(_, 12, 26)).

stamp(date(Y,M,D), Stamp) :-
    date_time_stamp(date(Y,M,D,0,0,0,0,-,-), Stamp).

add_days(date(Y,M,D0), N, Date) :-
    D is D0+N,
    stamp(date(Y,M,D), Stamp),
    stamp_date_time(Stamp, DateTime, 'UTC'),
    date_time_value(date, DateTime, Date).

days_between(From, To, Days) :-
    maplist(stamp, [From,To], [S0,S1]),
    Days is round((S1-S0)/86400).

working_day(Date) :-
    day_of_the_week(Date, Dow),
    Dow =< 5,
    \+ holiday(Date).

add_working_days(Date, 0, Date) :- !.
add_working_days(Date0, N0, Date) :-
    add_days(Date0, 1, Date1),
    ( working_day(Date1) -> N is N0-1 ; N = N0 ),
    add_working_days(Date1, N, Date).

% Orders placed from 15:00 UTC on count as placed the next day.
promise(Iso, Text) :-
    parse_time(Iso, iso_8601, Stamp),
    stamp_date_time(Stamp, date(Y,M,D,H,_,_,_,_,_), 0),
    ( H >= 15 -> Lead = 3 ; Lead = 2 ),
    add_working_days(date(Y,M,D), Lead, Due),
    show('%a %d %B %Y', Due, Text).

show(Format, Date, Text) :-
    stamp(Date, Stamp),
    stamp_date_time(Stamp, DateTime, 'UTC'),
    format_time(atom(Text), Format, DateTime, posix).

:- begin_tests(working_days).
test(leap_day, D == date(2024,2,29)) :- add_days(date(2024,2,28), 1, D).
test(backwards, D == date(1999,12,31)) :- add_days(date(2000,3,1), -61, D).
test(century, N == 36524) :- days_between(date(1900,1,1), date(2000,1,1), N).
test(christmas, D == date(2023,12,27)) :- add_working_days(date(2023,12,22), 1, D).
test(morning, T == 'Fri 10 March 2023') :- promise('2023-03-08T09:30:00Z', T).
test(offset, T == 'Mon 13 March 2023') :- promise('2023-03-08T11:30:00-05:00', T).
test(iso_week, T == '2020-W53-7 003') :- show('%G-W%V-%u %j', date(2021,1,3), T).
test(friday_13th, all(M == [2,3,11])) :-
    between(1, 12, M),
    day_of_the_week(date(2015,M,13), 5).
test(garbage, fail) :- promise('next week', _).
:- end_tests(working_days).
