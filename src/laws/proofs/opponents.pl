% How the machine meets an opponent. These rules come before the dialect's own, and are in the notation of rules/rules.pl.
%
% An opponent W that is running is #frame(N, W, Clause), since it may have handlers of its own. N is the stamp at which it last
% had control, and Clause is the barrier of its cuts, if they are transparent. A side stops at #move(Kind, Term), and the frame
% after that says who is to reply. The choices that an opponent has left are one #choice, or one #watched if they may have cleanups.

section('Opponents').

return @ [#frame(N, W, C)|K] ==> [#move(returns, []), #frame(N, W, C)|K].
redo @ ([fail|_], _, [#watched(_, K, T)|S]) ==> (K, T, S).
cut @ ([#cut(N)|K], T, [#watched(M, [_, #frame(_, W, _)|_], _)|S]) ==> ([#clean(cuts, W), #cut(N)|K], T, S) if M >= N.
discard @ [#discard(#watched(M, [_, #frame(_, W, _)|_], T0), V, A)|K] ==> [#discard(#cleanup(M, #clean(drops, W), [], T0), V, A)|K].
clean @ [#clean(Kind, W)|K] ==> [#move(Kind, []), #frame(N, W, [])|K] if N = fresh.
% A cut inside a handler's goal is local, so an opponent has no handler while it cuts its clause.
continue @ [#continue(F)|K] ==> [#move(continues, []), F|K].

% A ball that an opponent raises has passed its own handlers.
raise @ ([#raises(Ch, B, U)|K], T, S) ==> ([#search(Ch, B, Fs, U)|K], T, S) if [F|Fs] = frames(K), passed(F, Ch, B, T, K).

% Any other ball may be taken there, in each way that the dialect has. P stands for the pattern that takes it.
ask @ ([#search(Ch, B, [#frame(N, W, C)|Fs], U)|K], T, S) ==> ([#take(Way, B, #frame(N, W, C), #search(Ch, B, Fs, U))|K], T, S)
    if Way = way(#frame(N, W, C), Ch, B, T, K, U).
pass @ [#take(passes, _, _, G)|K] ==> [G|K].
undo @ ([#take(#unwinds(D, undo, P), B, #frame(N, W, C), _)|K], T, S) ==> ([#unwind(D, undo, N, #enter(P, B1, #frame(N, W, C), T0))|K], T, S)
    if B1 = copy(B, T), T0 = restored(T).
keep @ ([#take(#unwinds(D, keep, P), B, #frame(N, W, C), _)|K], T, S) ==> ([#unwind(D, keep, N, #enter(P, B, #frame(N, W, C), T))|K], T, S).
resume @ [#take(#resumes(D, P), B, #frame(N, _, _), _)|K] ==> [#resume(D, see, N, #handler(P, B))|K].
handler @ [#handler(P, B)|K] ==> [#move(handles, #ball(B, P)), #frame(N, W, [])|K] if N = fresh, W = handler.
receive @ ([#enter(P, B, #frame(N, W, C), T0)|K], _, S) ==> ([#move(takes, #ball(B, P)), #frame(N, W, C)|K], T0, S).
% A lasting ball goes on even if the pattern that was chosen does not take it, so that pattern may see either ball.
rival @ ([#escaped(B1), #rival, #drop(N, V, A), #enter(P, B, #frame(M, W, C), T0)|K], T, S)
    ==> ([#drop(N, V, A), #enter(#outranked(P, B), B2, #frame(M, W, C), T0)|K], T, S)
    if outranks(B1, B, T), subsumes(Lasting, B1, T), B2 = copy(B1, T) where (has(urgency), has(abort)).
rival @ ([#escaped(B1), #rival, #drop(N, V, A), #enter(#outranked(P, B0), B, H, T0)|K], T, S)
    ==> ([#drop(N, V, A), #enter(#outranked(P, B0), B2, H, T0)|K], T, S)
    if outranks(B1, B, T), B2 = copy(B1, T) where (has(urgency), has(abort)).
aborted @ [#aborted|_] ==> [#move(aborts, [])].

% A side's own cuts go as far as the context's.
start @ ([#body(N, G)|K], T, S) ==> ([H|K], T, S) if H = body(G, T, N).
