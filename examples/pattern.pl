% Is a pattern tested as it was when the handler was set up, or as it is at the raise?
% catchpole compare examples/pattern.pl -g "main(Status)" -d iso,swi

deliver(Status) :- Status = on_time, raise(late).

main(Status) :- handle(deliver(Status), Status, true).
