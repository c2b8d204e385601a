% ISO's built-ins are always there. In these, its characters are atoms, and ECLiPSe's are strings.

:- module(iso_light, [get_char/1, get_char/2, put_char/1, put_char/2]).
