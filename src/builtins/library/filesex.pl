:- module(filesex, [
    directory_file_path/3, tmp_file_stream/3, access_file/2, copy_file/2, rename_file/2, same_file/2, absolute_file_name/3
]).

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
    (   Encoding == text -> Options = []
    ;   Encoding == binary -> Options = [type(binary)]
    ;   Options = [encoding(Encoding)]
    ),
    open(File, write, Stream, Options).

% It goes by what exists, and does not look at permissions.
access_file(File, Mode) :-
    (   var(Mode) -> fault(access_file(File, Mode), 2, instantiation_error)
    ;   Mode == none -> true
    ;   memberchk(Mode, [exist, read]) -> ( exists_file(File) -> true ; exists_directory(File) )
    ;   memberchk(Mode, [write, append]) -> file_directory_name(File, Directory), exists_directory(Directory)
    ;   memberchk(Mode, [execute, search]) -> fault(access_file(File, Mode), 2, unsupported(file_permissions))
    ;   fault(access_file(File, Mode), 2, domain_error(io_mode, Mode))
    ).

copy_file(From, To) :-
    (   exists_directory(To) -> file_base_name(From, Base), directory_file_path(To, Base, File) ; File = To ),
    setup_call_cleanup(
        open(From, read, In, [type(binary)]),
        setup_call_cleanup(open(File, write, Out, [type(binary)]), copy_stream_data(In, Out), close(Out)),
        close(In)
    ).

rename_file(From, To) :- ( exists_file(From), same_file(From, To) -> true ; copy_file(From, To), delete_file(From) ).

same_file(One, Other) :- absolute_file_name(One, Same), absolute_file_name(Other, Same).

absolute_file_name(Spec, Path, Options) :-
    (   var(Options), is_list(Path) -> absolute_file_name(Spec, Options, Path)
    ;   candidate(Spec, Options, File), option(access(Mode), Options, none), access_file(File, Mode)
    ->  absolute_file_name(File, Path)
    ;   \+ option(file_errors(fail), Options),
        fault(absolute_file_name(Spec, Path, Options), 1, existence_error(source_sink, Spec))
    ).

candidate(Spec, _, File) :- compound(Spec), Spec \= _/_, !, exists_source(Spec, File).
candidate(Spec, Options, File) :-
    format(atom(Name), '~w', [Spec]),
    (   \+ is_absolute_file_name(Name), base_directory(Options, Directory) -> directory_file_path(Directory, Name, Base)
    ;   Base = Name
    ),
    (   option(extensions(Extensions), Options) -> true
    ;   option(file_type(Type), Options), memberchk(Type, [prolog, source]) -> Extensions = [pl, '']
    ;   Extensions = ['']
    ),
    member(Extension, Extensions), file_name_extension(Base, Extension, File).

base_directory(Options, Directory) :-
    (   option(relative_to(Near), Options)
    ->  ( exists_directory(Near) -> Directory = Near ; file_directory_name(Near, Directory) )
    ;   prolog_load_context(directory, Directory)
    ).
