% What a program has in any language: the constructs that every dialect has, and the directives that all systems share.

:- module(common, [
    (*->)/2, ('|')/2, (:)/2, (^)/2, call/9, call/10, call/11, abort/0, trace/0, notrace/0,
    setup_call_cleanup/3, call_cleanup/2, reset/3, shift/1, call_continuation/1,
    if/1, elif/1, else/0, endif/0, module/2, use_module/1, use_module/2, ensure_loaded/1, include/1, ('.')/2,
    (dynamic)/1, (discontiguous)/1, (multifile)/1, (initialization)/1, (meta_predicate)/1, encoding/1,
    length/2, member/2, append/3, name/2, phrase/2, phrase/3, assert/1, print/1, print/2, statistics/2, garbage_collect/0
]).
