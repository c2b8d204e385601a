values(Long, Float, Boolean, Char) :-
    class('Math') <- multiplyFull(2000000000, 4) returns Long,
    class('Float') <- parseFloat('0.1') returns Float,
    parcel <- startsWith(par) returns Boolean,
    parcel <- charAt(0) returns Char.

% The class of what a goal throws, or none.
thrown(Goal, Class) :- java_catch(( Goal, Class = none ), [(Ball, functor(Ball, Class, _))], 0).

survives(Maker, Verdict) :-
    (   call(Maker, 'java.util.ArrayList', [], Maker), fail ; true ),
    thrown(Maker <- size, Class),
    (   Class == none -> Verdict = yes ; Verdict = no ).

without(Argument, Text) :-
    java_object('java.util.ArrayList', [], List), List <- add(1), List <- add(2),
    List <- remove(Argument),
    java_object_string(List, Text).

compiled(Stamps) :-
    java_class('public class Letter { public int stamps = 1; public void weigh(int grams) { stamps += grams / 50; } }', 'Letter', [], Class),
    Class <- newInstance returns letter,
    letter <- weigh(120),
    letter.stamps <- get(Stamps).

% Each step leaves its name in a queue. Taking from an empty one throws.
queue_after(Method, Text) :-
    java_object('java.util.ArrayDeque', [], Steps), java_object('java.util.ArrayDeque', [], Empty),
    java_catch(
        ( Steps <- add(goal), Empty <- Method ),
        [('java.util.NoSuchElementException'(_, _, _), Steps <- add(handler))],
        Steps <- add(finally)
    ),
    java_object_string(Steps, Text).
