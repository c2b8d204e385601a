% A parser of English questions and statements, with agreement, gaps and attachment ambiguity. It counts every reading.

main :- ( between(1, 300, _), readings(_), fail ; readings(Counts), write(Counts), nl ).

readings(Counts) :- findall(Count, (text(Words), findall(x, utterance(_, Words, []), All), length(All, Count)), Counts).

text([which, rivers, does, the, old, captain, of, the, ship, cross, near, a, town, in, the, valley]).
text([the, pilot, who, saw, the, island, with, a, tower, on, the, hill, gave, the, king, a, very, large, map]).
text([every, student, that, the, teacher, from, the, city, knows, thinks, that, the, queen, has, written, a, letter, and, a, book]).
text([has, the, young, doctor, found, the, key, of, the, door, in, the, garden, behind, the, house]).
text([who, wants, to, show, the, children, some, small, green, birds, from, the, forest, by, the, lake]).
text([the, farmers, and, the, sailors, will, not, sell, the, horses, that, they, bought, at, the, market, in, the, village]).
text([the, dog, often, follow, the, soldiers, over, the, bridge, to, the, castle]).
text([what, did, the, judge, say, that, the, thief, with, the, black, hat, took, from, the, shop]).

utterance(statement(S)) --> sentence(S, none, none).
utterance(question(S)) --> inverted(S, none, none).
utterance(which(Thing, S)) --> asked(Thing, _), inverted(S, gap(Thing), none).
utterance(which(Thing, s(Thing, VP))) --> asked(Thing, Number), predicate(VP, finite(Number), none, none).
utterance(order(VP)) --> verb_phrase(VP, base, none, none).

asked(person, one) --> [who].
asked(thing, one) --> [what].
asked(N, Number) --> [which], nominal(N, Number).

% The last two arguments of a phrase are the gap that is still to be placed, before it and after it.
sentence(s(NP, VP), G0, G) --> noun_phrase(NP, Number, subject, none, none), predicate(VP, finite(Number), G0, G).

inverted(s(NP, aux(A, VP)), G0, G) -->
    [Word], { auxiliary(Word, A, finite(Number), Form) }, noun_phrase(NP, Number, subject, none, none), predicate(VP, Form, G0, G).

predicate(aux(A, VP), Form, G0, G) --> [Word], { auxiliary(Word, A, Form, Next) }, predicate(VP, Next, G0, G).
predicate(not(VP), base, G0, G) --> [not], predicate(VP, base, G0, G).
predicate(how(A, VP), Form, G0, G) --> [A], { adverb(A) }, verb_phrase(VP, Form, G0, G).
predicate(VP, Form, G0, G) --> verb_phrase(VP, Form, G0, G).

verb_phrase(vp(Verb, Objects, Places), Form, G0, G) -->
    [Word], { verb_form(Word, Verb, Form), takes(Verb, Frame) }, objects(Frame, Objects, G0, G1), places(Places, G1, G).

objects(nothing, [], G, G) --> [].
objects(one, [NP], G0, G) --> noun_phrase(NP, _, object, G0, G).
objects(two, [To, NP], G0, G) --> noun_phrase(To, _, object, G0, G1), noun_phrase(NP, _, object, G1, G).
objects(that, [S], G0, G) --> [that], sentence(S, G0, G).
objects(to, [VP], G0, G) --> [to], verb_phrase(VP, base, G0, G).

places([pp(P, NP)|More], G0, G) --> [P], { preposition(P) }, noun_phrase(NP, _, object, G0, G1), places(More, G1, G).
places([], G, G) --> [].

noun_phrase(trace(Thing), _, _, gap(Thing), none) --> [].
noun_phrase(NP, Number, Case, G, G) --> simple_phrase(NP, Number, Case).
noun_phrase(and(A, B), many, Case, G, G) --> simple_phrase(A, _, Case), [and], noun_phrase(B, _, Case, none, none).

simple_phrase(pronoun(P), Number, Case) --> [P], { pronoun(P, Number, Case) }.
simple_phrase(np(D, N, Places, Relative), Number, _) -->
    [D], { determiner(D, Number) }, nominal(N, Number), places(Places, none, none), relative(Relative, N, Number).

nominal(N, Number) --> [Word], { noun_form(Word, N, Number) }.
nominal(with(A, N), Number) --> quality(A), nominal(N, Number).

quality(A) --> [A], { adjective(A) }.
quality(very(A)) --> [very], quality(A).

relative(VP, _, Number) --> relative_word, predicate(VP, finite(Number), none, none).
relative(S, N, _) --> relative_word, sentence(S, gap(N), none).
relative(none, _, _) --> [].

relative_word --> [who].
relative_word --> [that].
relative_word --> [which].

noun_form(N, N, one) :- noun(N, _).
noun_form(Word, N, many) :- noun(N, Word).

verb_form(V, V, base) :- verb(V, _, _, _).
verb_form(V, V, finite(many)) :- verb(V, _, _, _).
verb_form(Word, V, finite(one)) :- verb(V, Word, _, _).
verb_form(Word, V, finite(_)) :- verb(V, _, Word, _).
verb_form(Word, V, done) :- verb(V, _, _, Word).

noun(river, rivers). noun(captain, captains). noun(ship, ships). noun(town, towns). noun(valley, valleys). noun(pilot, pilots).
noun(island, islands). noun(tower, towers). noun(hill, hills). noun(king, kings). noun(map, maps). noun(student, students).
noun(teacher, teachers). noun(city, cities). noun(queen, queens). noun(letter, letters). noun(book, books). noun(doctor, doctors).
noun(key, keys). noun(door, doors). noun(garden, gardens). noun(house, houses). noun(child, children). noun(bird, birds).
noun(forest, forests). noun(lake, lakes). noun(farmer, farmers). noun(sailor, sailors). noun(horse, horses).
noun(market, markets). noun(village, villages). noun(dog, dogs). noun(soldier, soldiers). noun(bridge, bridges).
noun(castle, castles). noun(judge, judges). noun(thief, thieves). noun(hat, hats). noun(shop, shops). noun(road, roads).
noun(wall, walls). noun(field, fields). noun(window, windows). noun(table, tables). noun(chair, chairs). noun(apple, apples).
noun(stone, stones). noun(cloud, clouds). noun(star, stars). noun(coast, coasts). noun(harbour, harbours). noun(engine, engines).
noun(train, trains). noun(mountain, mountains). noun(desert, deserts). noun(country, countries). noun(border, borders).
noun(friend, friends). noun(baker, bakers). noun(painter, painters). noun(poem, poems). noun(song, songs). noun(story, stories).
noun(winter, winters). noun(morning, mornings). noun(lamp, lamps). noun(boat, boats). noun(coin, coins).

verb(cross, crosses, crossed, crossed). verb(see, sees, saw, seen). verb(give, gives, gave, given).
verb(know, knows, knew, known). verb(think, thinks, thought, thought). verb(write, writes, wrote, written).
verb(find, finds, found, found). verb(want, wants, wanted, wanted). verb(show, shows, showed, shown).
verb(sell, sells, sold, sold). verb(buy, buys, bought, bought). verb(follow, follows, followed, followed).
verb(say, says, said, said). verb(take, takes, took, taken). verb(sleep, sleeps, slept, slept). verb(try, tries, tried, tried).
verb(build, builds, built, built). verb(hear, hears, heard, heard). verb(leave, leaves, left, left).
verb(send, sends, sent, sent). verb(run, runs, ran, run). verb(paint, paints, painted, painted). verb(hope, hopes, hoped, hoped).
verb(bring, brings, brought, brought).

takes(cross, one). takes(cross, nothing). takes(see, one). takes(see, that). takes(give, two). takes(give, one). takes(know, one).
takes(know, that). takes(think, that). takes(think, nothing). takes(write, one). takes(write, two). takes(write, nothing).
takes(find, one). takes(find, that). takes(want, to). takes(want, one). takes(show, two). takes(show, one). takes(sell, one).
takes(sell, two). takes(buy, one). takes(buy, two). takes(follow, one). takes(follow, nothing). takes(say, that). takes(say, one).
takes(take, one). takes(sleep, nothing). takes(try, to). takes(try, one). takes(build, one). takes(build, two). takes(hear, one).
takes(hear, that). takes(leave, one). takes(leave, nothing). takes(send, two). takes(send, one). takes(run, nothing).
takes(paint, one). takes(hope, to). takes(hope, that). takes(bring, one). takes(bring, two).

adjective(old). adjective(young). adjective(large). adjective(small). adjective(green). adjective(black). adjective(red).
adjective(white). adjective(long). adjective(short). adjective(deep). adjective(wide). adjective(quiet). adjective(bright).
adjective(dark). adjective(rich). adjective(poor). adjective(cold). adjective(warm). adjective(strange).

preposition(of). preposition(near). preposition(in). preposition(with). preposition(on). preposition(from). preposition(behind).
preposition(by). preposition(at). preposition(over). preposition(to). preposition(under). preposition(beside).
preposition(through).

adverb(often). adverb(never). adverb(always). adverb(seldom). adverb(soon).

determiner(the, _). determiner(a, one). determiner(an, one). determiner(every, one). determiner(some, _). determiner(all, many).
determiner(this, one). determiner(these, many). determiner(no, _).

pronoun(he, one, subject). pronoun(she, one, subject). pronoun(it, one, _). pronoun(they, many, subject).
pronoun(we, many, subject). pronoun(him, one, object). pronoun(her, one, object). pronoun(them, many, object).

auxiliary(does, do, finite(one), base). auxiliary(do, do, finite(many), base). auxiliary(did, do, finite(_), base).
auxiliary(will, will, finite(_), base). auxiliary(can, can, finite(_), base). auxiliary(has, have, finite(one), done).
auxiliary(have, have, finite(many), done). auxiliary(have, have, base, done). auxiliary(had, have, finite(_), done).
