% A heap is heap(Size, Tree), where the tree is a skew heap.

:- module(heaps, [
    empty_heap/1, is_heap/1, add_to_heap/4, get_from_heap/4, min_of_heap/3, heap_size/2, heap_to_list/2, list_to_heap/2
]).

empty_heap(heap(0, nil)).

is_heap(Heap) :- nonvar(Heap), Heap = heap(_, _).

heap_size(heap(Size, _), Size).

add_to_heap(heap(Size, Tree), Key, Datum, heap(More, Larger)) :- More is Size + 1, merged(Tree, node(Key, Datum, nil, nil), Larger).

get_from_heap(heap(Size, node(Key, Datum, Left, Right)), Key, Datum, heap(Fewer, Rest)) :- Fewer is Size - 1, merged(Left, Right, Rest).

min_of_heap(heap(_, node(Key, Datum, _, _)), Key, Datum).

merged(One, Other, Both) :-
    (   One == nil -> Both = Other
    ;   Other == nil -> Both = One
    ;   One = node(Key, Datum, Left, Right), arg(1, Other, Rival), Key @=< Rival -> Both = node(Key, Datum, Rest, Left), merged(Right, Other, Rest)
    ;   merged(Other, One, Both)
    ).

heap_to_list(Heap, Pairs) :- ( get_from_heap(Heap, Key, Datum, Rest) -> Pairs = [Key-Datum|Later], heap_to_list(Rest, Later) ; Pairs = [] ).

list_to_heap(Pairs, Heap) :- empty_heap(Empty), foldl(added, Pairs, Empty, Heap).

added(Key-Datum, Before, After) :- add_to_heap(Before, Key, Datum, After).
