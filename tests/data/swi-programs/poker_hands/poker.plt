% Tests for the poker module.
:- begin_tests(poker).
:- use_module(poker).

example("2S 4H 7D 9C JH", high_card).
example("4S 4H 9D 9C JH", two_pair).
example("AS 2H 3D 4C 5H", straight).
example("QS QH QD 10C 10H", full_house).
example("10D JD QD KD AD", straight_flush).

test(categories, [forall(example(H, Want)), true(Got == Want)]) :- category(H, Got).
test(kicker, B == ["8S 8H AD 3C 2H"]) :- best_hands(["8D 8C KD QC JH", "8S 8H AD 3C 2H"], B).
test(wheel_is_low, B == ["2H 3C 4D 5S 6H"]) :- best_hands(["AS 2D 3D 4C 5H", "2H 3C 4D 5S 6H"], B).
test(tie_keeps_order, B == Hs) :- Hs = ["3S 4S 5D 6H JH", "3H 4H 5C 6C JD"], best_hands(Hs, B).
test(bad_card, error(domain_error(card, "XS"))) :- category("XS 2H 3D 4C 5H", _).
test(jokers, blocked('wild cards are not supported')) :- category("* 2H 2D 2C 2S", five).

:- end_tests(poker).
