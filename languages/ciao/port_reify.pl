:- module(port_reify, [once_port_reify/2, port_call/1]).
:- meta_predicate once_port_reify(0, ?).

once_port_reify(Goal, Port) :- catch(( Goal -> Found = success ; Found = failure ), Ball, Found = exception(Ball)), Port = Found.

port_call(success).
port_call(exception(Ball)) :- system:throw(Ball).
