% What does a built-in raise?
% catchpole compare examples/error_terms.pl -g "handle(mean([], _), Ball, write(Ball))"

mean(Numbers, Mean) :- sum_list(Numbers, Sum), length(Numbers, Count), Mean is Sum / Count.
