% The rules of every dialect. They are what the machine runs, and what `catchpole rules` prints.
%
%     Name @ From ==> To if Premises where Choice.
%
% A state is (Goals, Bindings, Choices), and a rule that needs only the goals shows only those. The first rule that applies is
% taken. A name after # is the machine's own, and no goal of a program. A variable that only To has is a new one. The functions
% in the premises are listed in functions.rs.
%
% Choice says which dialects have the rule, in the words of their files. A rule for a construct, a raiser or a spelling is made
% once for each. It has their properties in place of Construct, Name, Channel and the like: see selection.rs.

section('Control').

true @ [true|K] ==> K.
false @ [false|K] ==> [fail|K].
and @ [(G, H)|K] ==> [G, H|K].
not @ [\+ G|K] ==> [(G -> fail ; true)|K].
once @ [once(G)|K] ==> [(G -> true)|K].
ignore @ [ignore(G)|K] ==> [(G -> true ; true)|K].
forall @ [forall(G, H)|K] ==> [\+ (call(G), \+ H)|K].
fail @ ([fail|_], _, [#choice(_, K, T)|S]) ==> (K, T, S).
call @ ([call(G)|K], T, S) ==> ([H|K], T, S) if nonvar(G, T), N = fresh, H = body(G, T, N).
'if-then' @ [(G -> H)|K] ==> [call(G), #cut(N), H|K] if N = fresh.
'if-then-else' @ ([(G -> H ; E)|K], T, S) ==> ([call(G), #cut(N), H|K], T, [#choice(N, [E|K], T)|S]) if N = fresh.
'soft-then' @ [(G *-> H)|K] ==> [call(G), H|K].
'soft-then-else' @ ([(G *-> H ; E)|K], T, S) ==> ([call(G), #soft(N), H|K], T, [#choice(N, [E|K], T)|S]) if N = fresh.
or @ ([(G ; H)|K], T, S) ==> ([G|K], T, [#choice(N, [H|K], T)|S]) if N = fresh.
'soft-cut' @ ([#soft(N)|K], T, S) ==> (K, T, S1) if S1 = without(S, N).
cut @ ([#cut(N)|K], T, [#choice(M, _, _)|S]) ==> ([#cut(N)|K], T, S) if M >= N.
'cut-cleanup' @ ([#cut(N)|K], T, [#cleanup(M, C, _, _)|S]) ==> ([ignore(C), #cut(N)|K], T, S) if M >= N.
'cut-done' @ [#cut(_)|K] ==> K.

section('Terms and clauses').

unify @ ([X = Y|K], T, S) ==> (K, T1, S) if T1 = unify(X, Y, T).
clash @ [_ = _|K] ==> [fail|K].
'last-clause' @ ([#try(N, G, [C])|K], T, S) ==> ([G = H, B1|K], T, S) if (H :- B) = copy(C, T), B1 = body(B, T, N).
clause @ ([#try(N, G, [C|Cs])|K], T, S) ==> ([#try(N, G, [C])|K], T, [#choice(N, [#try(N, G, Cs)|K], T)|S]).
'no-clause' @ [#try(_, _, [])|K] ==> [fail|K].
findall @ ([findall(X, G, L)|K], T, S) ==> ([call(G), #collect(N, X)|K], T, [#choice(N, [L = []|K], T)|S])
    if list(L, T), N = fresh.
collect @ ([#collect(N, X)|K], T, S) ==> ([fail|K], T, S1) if Y = copy(X, T), S1 = collect(S, N, Y).

section('Cleanups').

setup @ [setup_call_cleanup(E, G, C)|K] ==> [once(E), call_cleanup(G, C)|K].
cleanup @ ([call_cleanup(G, C)|K], T, S) ==> ([call(G), #exit(N)|K], T, [#cleanup(N, C, K, T)|S]) if nonvar(C, T), N = fresh.
'last-exit' @ ([#exit(N)|K], T, [#cleanup(N, C, _, _)|S]) ==> ([ignore(C)|K], T, S).
exit @ [#exit(_)|K] ==> K.
'fail-cleanup' @ ([fail|_], _, [#cleanup(_, C, K, T)|S]) ==> ([ignore(C), fail|K], T, S).

section('Handlers and raises').

'' @ [Spelling|K] ==> [Meaning|K] where spelling(construct).
% The error for an unbound ball names the goal as it was spelt.
'' @ ([Spelling|K], T, S) ==> ([Meaning|K], T, S) if nonvar(B, T) where spelling(raiser).
'' @ ([Construct|K], T, S) ==> ([call(G), #frame(N, Name, P, H, T)|K], T, S) if N = fresh where construct.
leave @ [#frame(_, _, _, _, _)|K] ==> K where some.
'' @ ([Raiser|K], T, S) ==> ([#raise(Channel, B, Unhandled)|K], T, S) if nonvar(B, T) where raiser(1).
'' @ ([Raiser|K], T, S) ==> ([#raise(Channel, B, #untaken(Unhandled)), #taken(X)|K], T, S) if nonvar(B, T) where raiser(2).

% A definition comes before any frame.
defined @ ([#raise(Channel, B, _)|K], T, S) ==> ([#resume(keep, see, _, (P = B, call(H)))|K], T, S)
    if (P, H) = definition(B, T) where definitions.
search @ [#raise(Ch, B, U)|K] ==> [#search(Ch, B, Fs, U)|K] if Fs = frames(K).

match @ ([#search(Ch, B, [#frame(N, Name, P, H, T0)|_], _)|K], T, S)
    ==> ([#unwind(Choices, undo, N, #enter(P, B1, call(H), T0))|K], T, S)
    if member(Ch, Channels), B1 = copy(B, T), test(P, B1, T0) where construct(control = unwind, bindings = undo, match = entry).
match @ ([#search(Ch, B, [#frame(N, Name, P, H, T0)|_], _)|K], T, S)
    ==> ([#unwind(Choices, undo, N, #enter(P, B1, call(H), T0))|K], T, S)
    if member(Ch, Channels), B1 = copy(B, T), test(P, B1, T) where construct(control = unwind, bindings = undo, match = raise).
match @ ([#search(Ch, B, [#frame(N, Name, P, H, _)|_], _)|K], T, S)
    ==> ([#unwind(Choices, keep, N, #enter(P, B, call(H), T))|K], T, S)
    if member(Ch, Channels), test(P, B, T) where construct(control = unwind, bindings = keep).
match @ ([#search(Ch, B, [#frame(N, Name, P, H, T0)|_], _)|K], T, S)
    ==> ([#resume(Choices, OwnFrame, N, (P1 = B, call(H1)))|K], T, S)
    if member(Ch, Channels), (P1, H1) = copy((P, H), T0), test(P1, B, T) where construct(control = resume, match = entry).
% The copy of a handler sees that its ball was taken.
'match-taken' @ ([#search(Ch, B, [#frame(N, Name, P, H, _)|_], _), #taken(X)|K], T, S)
    ==> ([#resume(Choices, OwnFrame, N, (X1 = true, P1 = B, call(H1))), #taken(X)|K], T, S)
    if member(Ch, Channels), (P1, H1, X1) = copy((P, H, X), T), test(P1, B, T)
    where (has(answers), construct(control = resume, match = raise)).
match @ ([#search(Ch, B, [#frame(N, Name, P, H, _)|_], _)|K], T, S)
    ==> ([#resume(Choices, OwnFrame, N, (P1 = B, call(H1)))|K], T, S)
    if member(Ch, Channels), (P1, H1) = copy((P, H), T), test(P1, B, T) where construct(control = resume, match = raise).
pass @ [#search(Ch, B, [_|Fs], U)|K] ==> [#search(Ch, B, Fs, U)|K] where some.
unhandled @ [#search(_, _, [], U)|K] ==> [U|K].

% A raiser with a second argument says whether the ball was taken, before the handler runs.
untaken @ [#untaken(G), #taken(X)|K] ==> [X = false, G|K] where has(answers).
'taken-to-unwind' @ [#unwind(D, V, N, E), #taken(X)|K] ==> [X = true, #unwind(D, V, N, E)|K] where has(answers).
'taken-to-resume' @ [#resume(D, O, N, G), #taken(X)|K] ==> [X = true, #resume(D, O, N, G)|K] where has(answers).

section('Resuming').

skip @ [#resume(D, skip, N, G)|K] ==> [#resume(D, see, N, G), #hide(N)|K] where some(control = resume, own_frame = skip).
unhide @ [#hide(_)|K] ==> K where some(control = resume, own_frame = skip).
'resume-keep' @ [#resume(keep, see, _, G)|K] ==> [G|K] where some(control = resume, choices = keep).
'resume-drop' @ [#resume(drop, see, N, G)|K] ==> [#prune(N, A), G|K] if A = around(K) where some(control = resume, choices = drop).
% A goal that is resumed is still running, and keeps its cleanup.
prune @ ([#prune(N, A)|K], T, S) ==> ([#discard(E, keep, A), #prune(N, A)|K], T, S1)
    if [E|S1] = idle(S, N, A) where some(control = resume, choices = drop).
'prune-done' @ [#prune(_, _)|K] ==> K where some(control = resume, choices = drop).

section('Unwinding').

unwind @ [#unwind(drop, V, N, E)|K] ==> [#drop(N, V, A), E|K1] if A = around(K), K1 = after(K, N).
'unwind-forced' @ [#unwind(keep, V, N, E), #forced|K] ==> [#unwind(drop, V, N, E)|K]
    where (has(abort), some(control = unwind, choices = keep)).
'unwind-keep' @ [#unwind(keep, _, N, E)|K] ==> [E|K1] if K1 = after(K, N) where some(control = unwind, choices = keep).
drop @ ([#drop(N, V, A)|K], T, [E|S]) ==> ([#discard(E, V, A), #drop(N, V, A)|K], T, S) if M = stamp(E), M >= N.
'drop-done' @ [#drop(_, _, _)|K] ==> K.
escape @ ([#enter(X, B, #escaped(X), T0)|K], _, S) ==> ([#escaped(B)|K], T0, S) where has(abort).
outlast @ ([#enter(P, B, H, T0)|K], _, S) ==> ([once(call_cleanup((P = B, H), #interrupt(B)))|K], T0, S)
    if subsumes(Lasting, B, T0) where has(abort).
enter @ ([#enter(P, B, H, T0)|K], _, S) ==> ([P = B, H|K], T0, S).

% A cleanup that is dropped runs apart. Its bindings are undone, and its ball goes no further.
discard @ [#discard(#choice(_, _, _), _, _)|K] ==> K.
'discard-undo' @ ([#discard(#cleanup(M, C, _, T0), undo, A)|K], _, S) ==> ([#apart(M, C, A)|K], T0, S).
'discard-keep' @ [#discard(#cleanup(M, C, _, _), keep, A)|K] ==> [#apart(M, C, A)|K]
    where some(bindings = keep, choices = drop).
'apart-running' @ [#apart(M, C, A)|K] ==> [#apart(M, C, Fs), #rival|K] if running(M, A), Fs = older(A, M) where has(urgency).
apart @ ([#apart(M, C, A)|K], T, S) ==> ([ignore(C), #barrier(N, Fs, T)|K], T1, S)
    if N = fresh, Fs = older(A, M), T1 = unmarked(T) where has(marks).
apart @ ([#apart(M, C, A)|K], T, S) ==> ([ignore(C), #barrier(N, Fs, T)|K], T, S)
    if N = fresh, Fs = older(A, M) where lacks(marks).
barrier @ ([#barrier(_, _, T0)|K], _, S) ==> (K, T0, S).
'uncaught-abort' @ ([#uncaught(B)|K], T, S) ==> ([#abort|K], T, S)
    if subsumes(Abort, B, T), #barrier(N, _, _) = barrier(K), N = query where has(abort).
uncaught @ ([#uncaught(B)|K], T, S) ==> ([#unwind(drop, undo, N, #enter(X, B1, #escaped(X), T0))|K], T, S)
    if #barrier(N, _, T0) = barrier(K), B1 = copy(B, T).
% The handler stays the one that was chosen.
outrank @ ([#escaped(B1), #rival, #drop(N, V, A), #enter(P, B, H, T0)|K], T, S)
    ==> ([#drop(N, V, A), #enter(P, B2, H, T0)|K], T, S)
    if outranks(B1, B, T), unifies(P, B1, T), B2 = copy(B1, T) where has(urgency).
'outrank-lasting' @ ([#escaped(B1), #rival, #drop(N, V, A), #enter(P, B, H, T0)|K], T, S)
    ==> ([#drop(N, V, A), #enter(_, B2, (P = B, H), T0)|K], T, S)
    if outranks(B1, B, T), subsumes(Lasting, B1, T), B2 = copy(B1, T) where (has(urgency), has(abort)).
'no-rival' @ [#rival|K] ==> K where has(urgency).
escaped @ [#escaped(_), G|K] ==> [G|K].
'escaped-abort' @ ([#escaped(B)], T, S) ==> ([#aborted], T, S) if subsumes(Abort, B, T) where has(abort).

abort @ [abort|K] ==> [#interrupt(Abort)|K] where has(abort).
interrupt @ [#interrupt(B)|K] ==> [#raise(#urgent, B, #uncaught(B)), #forced|K] where has(abort).
abort @ [abort|K] ==> [#abort|K] where lacks(abort).
end @ [#abort|K] ==> [#drop(N, undo, A), #aborted] if N = query, A = around(K).

section('Definitions and marks').

'' @ ([Define|K], T, S) ==> (K, T, S) if define(P, H, T) where definitions.
'' @ ([Revoke|K], T, S) ==> ([G|K], T, S) if G = revoke(P, H, T) where definitions(revoke).
'' @ ([Ask|K], T, S) ==> ([G|K], T, S) if G = definitions(P, H) where definitions(ask).
'' @ ([Mark|K], T, S) ==> (K, T1, S) if N = fresh, L1 = copy(L, T), T1 = marked(T, #mark(N, L, L1, K, T)) where marks(set).
'' @ ([Resume|_], T, S) ==> ([#drop(N, jump, []), #enter(L0, L2, G1, T1)|K], T, S)
    if mode(G, T), #mark(N, L0, L1, K, T0) = mark(L, T), (L2, G1) = copy((L, G), T), T1 = marked(T0, #mark(N, L0, L1, K, T0))
    where marks(resume).
'discard-jump' @ ([#discard(#cleanup(_, C, _, T0), jump, _)|K], _, S) ==> ([ignore(C)|K], T0, S) where has(marks).
'' @ ([Current|K], T, S) ==> ([G|K], T, S) if G = labels(L, T) where marks(current).

section('Other goals').

answer @ ([#answer|K], T, S) ==> ([fail|K], T, S) if answer(T).
procedure @ ([G|K], T, S) ==> ([#try(N, G, Cs)|K], T, S) if Cs = clauses(G, T), N = fresh.
'built-in' @ ([G|K], T, S) ==> ([H|K], T, S) if H = builtin(G, T).
