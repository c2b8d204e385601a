item(1).
item(2).
main(X) :- handle((item(X), write(X), raise(bad(X))), bad(_), write(h)).
careless :- catch(throw(lost), other, true), missing(1).
