% Two-dimensional vectors with an infix evaluator.
:- module(vectors, [(<--)/2, cross/3, norm/2, op(700, xfx, <--)]).

v(X,Y) <-- v(A,B) :- !, X is A, Y is B.
V <-- P + Q :- !, v(A,B) <-- P, v(C,D) <-- Q, V <-- v(A+C, B+D).
V <-- P - Q :- !, V <-- P + -1*Q.
V <-- K * P :- !, v(A,B) <-- P, V <-- v(K*A, K*B).
_ <-- Other :- type_error(vector, Other).

cross(v(A,B), v(C,D), Z) :- Z is A*D - B*C.
norm(v(A,B), N) :- N is sqrt(A**2 + B**2).
