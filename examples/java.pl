% Only tuProlog catches what Java throws, and has a Finally. This needs Java.
% catchpole run examples/java.pl -g "number_in(twelve, N)" -d tuprolog

number_in(Text, Number) :-
    java_catch(
        class('java.lang.Integer') <- parseInt(Text) returns Number,
        [('java.lang.NumberFormatException'(_, Message, _), ( write(Message), nl, Number = none ))],
        ( write(finally), nl )
    ).
