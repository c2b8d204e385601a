:- module(dcg_high_order, [sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3]).

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?), optional(//, //, ?, ?),
    foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).

% The longest sequence comes first.
sequence(Element, List) --> repeated(List, Element).

repeated([Item|Items], Element) --> call(Element, Item), repeated(Items, Element).
repeated([], _) --> [].

% A separator settles what came before it, and an element has to follow.
sequence(Element, Separator, List, Codes, Rest) :-
    (   List = [Item|Items], call(Element, Item, Codes, AfterItem)
    *-> (   Items = [_|_], phrase(Separator, AfterItem, Next) -> !, sequence(Element, Separator, Items, Next, Rest)
        ;   Items = [], Rest = AfterItem
        )
    ;   List = [], Rest = Codes
    ).

sequence(Start, Element, Separator, End, List) --> Start, sequence(Element, Separator, List), End, !.

optional(Match, Default) --> ( Match -> [] ; Default -> [] ).

foreach(Generator, Element) --> foreach(Generator, Element, []).

% As in foreach/2, the variables that the generator lacks are shared by all the instances.
foreach(Generator, Element, Separator) -->
    {   term_variables(Generator, Own), term_variables(Own-Element-Separator, All), append(Own, Shared, All),
        findall(instance(Shared, Element, Separator), Generator, Instances)
    },
    instances(Instances, Shared).

instances([], _) --> [].
instances([instance(Shared, Element, Separator)|Others], Shared) -->
    Element, ( { Others == [] } -> [] ; Separator, instances(Others, Shared) ).
