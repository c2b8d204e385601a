% library(terms), library(terms_vars) and library(terms_check).

:- module(terms, [
    copy_args/3, arg/2, atomic_list_concat/2 as atom_concat, varset/2, varset0/2, varsbag/3, intersect_vars/3, diff_vars/3, member_var/2,
    term_variables/3, variant/2, instance/2, instance/2 as ask, unifiable/3
]).
:- use_module(support).

copy_args(Count, From, To) :- ( Count > 0 -> arg(Count, From, Item), arg(Count, To, Item), Fewer is Count - 1, copy_args(Fewer, From, To) ; true ).

arg(Term, Item) :- compound(Term), Term =.. [_|Arguments], member(Item, Arguments).

varset(Term, Variables) :- term_variables(Term, All), sort(All, Variables).
varset0(Term, Variables) :- term_variables(Term, Variables).

varsbag(Term, Variables, Tail) :- ( var(Term) -> Variables = [Term|Tail] ; Term =.. [_|Arguments], foldl(varsbag, Arguments, Variables, Tail) ).

intersect_vars(Left, Right, Common) :- include(is_among(Right), Left, Common).
diff_vars(Left, Right, Rest) :- exclude(is_among(Right), Left, Rest).
member_var(Variables, Variable) :- is_among(Variables, Variable).

instance(Specific, General) :- subsumes_term(General, Specific).
