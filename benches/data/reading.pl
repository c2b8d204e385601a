% Terms are written to a file, and read back.

main :-
    tmp_file(terms, File), open(File, write, Out),
    ( between(1, 30000, N), writeq(Out, entry(N, 'A name', [x, 1.5, f(Y, Y, _)], N - 1)), write(Out, '.\n'), fail ; close(Out) ),
    open(File, read, In), read(In, First), total(First, In, 0, Sum), close(In), delete_file(File), write(Sum), nl.

total(end_of_file, _, Sum, Sum).
total(entry(N, _, _, _), In, SoFar, Sum) :- More is SoFar + N, read(In, Next), total(Next, In, More, Sum).
