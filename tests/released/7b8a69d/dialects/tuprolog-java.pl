% tuProlog's JavaLibrary, by chapter 7 of Iuliani's thesis.

:- module(tuprolog_java, [
    java_object/3, java_object_bt/3, destroy_object/1, java_class/4, java_call/3, (<-)/2, (returns)/2,
    java_array_set/3, java_array_get/3, java_array_length/2, java_object_string/2
]).

java_object(Class, Arguments, Name) :- jvm_object(Class, Arguments, Name, Thrown), pass_on(Thrown).

java_object_bt(Class, Arguments, Name) :- jvm_object_bt(Class, Arguments, Name, Thrown), pass_on(Thrown).

destroy_object(Name) :- jvm_destroy(Name, _).

java_class(Source, Class, Paths, Name) :- jvm_class(Source, Class, Paths, Name, Thrown), pass_on(Thrown).

java_call(Object, Method, Result) :- jvm_call(Object, Method, Result, Thrown), pass_on(Thrown).

<-(Object, Method) :- jvm_call(Object, Method, Thrown), pass_on(Thrown).

returns(<-(Object, Method), Result) :- java_call(Object, Method, Result).

java_array_set(Array, Index, Value) :- jvm_array_set(Array, Index, Value, Thrown), pass_on(Thrown).

java_array_get(Array, Index, Value) :- jvm_array_get(Array, Index, Value, Thrown), pass_on(Thrown).

java_array_length(Array, Length) :- jvm_array_length(Array, Length, Thrown), pass_on(Thrown).

java_object_string(Object, Text) :- java_call(Object, toString, Text).

pass_on(Thrown) :- ( var(Thrown) -> true ; java_throw(Thrown) ).
