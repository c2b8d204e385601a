route(van).
route(ferry) :- throw(storm).
route(post).
