% The first quantity in a list of texts that can be read.
quantity([Text|Texts], Quantity) :-
    catch(atom_to_term(Text, Quantity, _), error(syntax_error(_), _), (write(skipped(Text)), nl, quantity(Texts, Quantity))).
