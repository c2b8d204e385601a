:- module(filesex, [directory_file_path/3, tmp_file_stream/3]).

directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory), nonvar(File) -> joined_path(Directory, File, Joined), Path = Joined
    ;   var(Path) -> fault(directory_file_path(Directory, File, Path), 3, instantiation_error)
    ;   nonvar(Directory) -> joined_path(Directory, '', Front), atom_concat(Front, File, Path)
    ;   file_directory_name(Path, Directory), file_base_name(Path, File)
    ).

joined_path(Directory, File, Path) :-
    (   ( is_absolute_file_name(File) ; Directory == '.' ) -> Path = File
    ;   sub_string(Directory, _, _, 0, /) -> atomic_list_concat([Directory, File], Path)
    ;   atomic_list_concat([Directory, /, File], Path)
    ).

% The first argument is an encoding. Or else the file comes first, and options come last.
tmp_file_stream(Encoding, File, Stream) :- nonvar(Encoding), !, temporary_stream(Encoding, '', File, Stream).
tmp_file_stream(File, Stream, Options) :-
    (   memberchk(encoding(Encoding), Options) -> true ; Encoding = text ),
    (   memberchk(extension(Extension), Options) -> true ; Extension = '' ),
    temporary_stream(Encoding, Extension, File, Stream).

temporary_stream(Encoding, Extension, File, Stream) :-
    tmp_file(stream, Base), file_name_extension(Base, Extension, File),
    (   Encoding == text -> Options = [] ; Encoding == binary -> Options = [type(binary)] ; Options = [encoding(Encoding)] ),
    open(File, write, Stream, Options).
