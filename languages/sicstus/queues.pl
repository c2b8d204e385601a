% A queue is queue(Front, Back), whose second list is reversed.

:- module(queues, [
    empty_queue/1, is_queue/1, singleton_queue/2, list_queue/2, queue_list/2, queue_cons/3, queue_last/2, queue_last/3, queue_head/2,
    queue_tail/2, append_queue/3, queue_append/3, queue_length/2, queue_member/2, queue_memberchk/2
]).

empty_queue(queue([], [])).

is_queue(Queue) :- nonvar(Queue), Queue = queue(_, _).

singleton_queue(Item, Queue) :- list_queue([Item], Queue).

list_queue(List, Queue) :- ( var(Queue) -> Queue = queue(List, []) ; Queue = queue(Front, Back), reverse(Back, End), append(Front, End, List) ).
queue_list(Queue, List) :- list_queue(List, Queue).

queue_cons(Head, Tail, Queue) :-
    (   var(Queue) -> Tail = queue(Front, Back), Queue = queue([Head|Front], Back)
    ;   Queue = queue([First|Front], Back) -> Head-Tail = First-queue(Front, Back)
    ;   list_queue([Head|Front], Queue), Tail = queue(Front, [])
    ).

queue_last(Last, Queue) :- queue_last(_, Last, Queue).
queue_last(Start, Last, Queue) :-
    (   var(Queue) -> queue_append(Start, [Last], Queue) ; list_queue(All, Queue), once(append(Front, [Last], All)), list_queue(Front, Start) ).

queue_head(Queue, Head) :- queue_cons(Head, _, Queue).
queue_tail(Queue, Tail) :- queue_cons(_, Tail, Queue).

append_queue(List, queue(Front, Back), queue(Longer, Back)) :- append(List, Front, Longer).
queue_append(queue(Front, Back), List, queue(Front, Longer)) :- reverse(List, End), append(End, Back, Longer).

queue_length(Queue, Length) :- list_queue(List, Queue), length(List, Length).
queue_member(Item, Queue) :- list_queue(List, Queue), member(Item, List).
queue_memberchk(Item, Queue) :- once(queue_member(Item, Queue)).
