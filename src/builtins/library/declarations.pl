:- module(declarations, [
    (public)/1, (volatile)/1, style_check/1, predicate_options/3, noprofile/1, license/1, license/2,
    '$hide'/1, '$clausable'/1, redefine_system_predicate/1, residual_goals/1, set_prolog_stack/2,
    garbage_collect_atoms/0, garbage_collect_clauses/0, trim_stacks/0, compile_predicates/1, expects_dialect/1
]).

% Hints for the compilers and tools of other systems. They change no answer of a correct program.
public(_).
volatile(_).
style_check(_).
predicate_options(_, _, _).
noprofile(_).
license(_).
license(_, _).
'$hide'(_).
'$clausable'(_).
redefine_system_predicate(_).
residual_goals(_).
set_prolog_stack(_, _).
garbage_collect_atoms.
garbage_collect_clauses.
trim_stacks.
compile_predicates(_).

expects_dialect(Dialect) :- ( Dialect == swi -> true ; fault(expects_dialect(Dialect), 1, unsupported(expects_dialect)) ).
