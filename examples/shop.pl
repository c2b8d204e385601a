% The tutorial's program: may an order go on after one of its items is found missing?
% catchpole compare examples/shop.pl -g "order(Total)"

price(tea, 3).
price(cake, 4).

cost(Item, Price) :- ( price(Item, Price) -> true ; raise(missing(Item, Price)) ).

total([], 0).
total([Item|Items], Total) :- cost(Item, Price), total(Items, Rest), Total is Price + Rest.

order(Total) :- handle(total([tea, jam, cake], Total), missing(_, Price), Price = 0).
