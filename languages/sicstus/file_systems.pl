:- module(file_systems, [
    exists_file/1 as file_exists, file_exists/2, exists_directory/1 as directory_exists, file_must_exist/1, delete_file/1,
    rename_file/2, file_property/3, current_directory/1, close_all_streams/0
]).
:- use_module(support).

file_exists(File, Modes) :- members(Modes, All), exists_file(File), forall(member(Mode, All), ( Mode == exists ; access_file(File, Mode) )).

file_must_exist(File) :- ( exists_file(File) -> true ; fault(file_must_exist(File), 1, existence_error(file, File)) ).

file_property(File, Property, Value) :-
    (   Property == size_in_bytes -> size_file(File, Value) ; lacks(file_property(File, Property, Value), file_property(Property)) ).

current_directory(Directory) :- absolute_file_name('.', Here), atom_concat(Here, /, Directory).

close_all_streams :- forall(stream_property(Stream, file_name(_)), close(Stream)).
