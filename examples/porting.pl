% What would an ISO program do if its catch/3 resumed?
% catchpole compare examples/porting.pl -g "withdraw(50, Left)" --as-portable -d iso,ciao

balance(20).

debit(Amount, Left) :- balance(Balance), ( Amount > Balance -> throw(overdrawn) ; true ), Left is Balance - Amount.

withdraw(Amount, Left) :- catch(debit(Amount, Left), overdrawn, write(refused)).
