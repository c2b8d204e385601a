:- module(pathnames, [
    is_absolute_file_name/1 as path_is_absolute, path_is_relative/1, path_is_basename/1, path_concat/3, path_split/3, path_splitext/3,
    path_basename/2, path_dirname/2
]).

path_is_relative(Path) :- \+ is_absolute_file_name(Path).

path_is_basename(Path) :- \+ sub_atom(Path, _, _, _, /).

path_concat(Folder, Name, Path) :-
    (   ( Folder == '' ; is_absolute_file_name(Name) ) -> Path = Name
    ;   sub_atom(Folder, _, 1, 0, /) -> atom_concat(Folder, Name, Path)
    ;   atomic_list_concat([Folder, /, Name], Path)
    ).

path_split(Path, Folder, Name) :-
    atomic_list_concat(Parts, /, Path), once(append(Front, [Name], Parts)), ( Front == [''] -> Folder = (/) ; atomic_list_concat(Front, /, Folder) ).

path_splitext(Path, Stem, Extension) :-
    file_name_extension(Front, Letters, Path), ( Letters == '' -> Stem-Extension = Path-'' ; Stem = Front, atom_concat('.', Letters, Extension) ).

path_basename(Path, Name) :- path_split(Path, _, Name).
path_dirname(Path, Folder) :- path_split(Path, Folder, _).
