:- module(occurs, [
    sub_term/2, contains_term/2, free_of_term/2, occurrences_of_term/3,
    sub_var/2, contains_var/2, free_of_var/2, occurrences_of_var/3, sub_term_shared_variables/3
]).

% The predicates named for terms unify. Those named for variables compare with ==, and take any term too.

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), Term =.. [_|Arguments], member(Argument, Arguments), sub_term(Part, Argument).

contains_term(Part, Term) :- once(sub_term(Part, Term)).
free_of_term(Part, Term) :- \+ sub_term(Part, Term).
occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

sub_var(Part, Term) :- sub_term(Candidate, Term), Candidate == Part.

contains_var(Part, Term) :- once(sub_var(Part, Term)).
free_of_var(Part, Term) :- \+ sub_var(Part, Term).
occurrences_of_var(Part, Term, Count) :- aggregate_all(count, sub_var(Part, Term), Count).

% The variables of Part that Term also has outside it.
sub_term_shared_variables(Part, Term, Shared) :-
    term_variables(Part, Found), sort(Found, Variables), exclude(is_confined(Part, Term), Variables, Shared).

is_confined(Part, Term, Variable) :-
    occurrences_of_var(Variable, Part, Count), occurrences_of_var(Variable, Term, Count).
