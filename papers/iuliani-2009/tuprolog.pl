route(van).
route(ferry) :- throw(storm).
route(post).

main(Route, Why) :- catch(route(Route), Why, true).
