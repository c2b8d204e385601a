:- module(date, [
    format_time/3, format_time/4, parse_time/2, parse_time/3, day_of_the_week/2, date_time_value/3, date/1
]).

format_time(Sink, Template, Time) :- time_text(Template, Time, Text), format(Sink, '~a', [Text]).
format_time(Sink, Template, Time, Locale) :-
    (   Locale == posix -> format_time(Sink, Template, Time)
    ;   fault(format_time(Sink, Template, Time, Locale), 4, domain_error(locale, Locale))
    ).

date(date(Year, Month, Day)) :- get_time(Now), stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), local).

% Monday is 1. The first day of 1970 was a Thursday.
day_of_the_week(Date, Weekday) :- date_time_stamp(Date, Stamp), Weekday is (floor(Stamp / 86400) + 3) mod 7 + 1.

date_time_value(year, date(Year, _, _, _, _, _, _, _, _), Year).
date_time_value(month, date(_, Month, _, _, _, _, _, _, _), Month).
date_time_value(day, date(_, _, Day, _, _, _, _, _, _), Day).
date_time_value(hour, date(_, _, _, Hour, _, _, _, _, _), Hour).
date_time_value(minute, date(_, _, _, _, Minute, _, _, _, _), Minute).
date_time_value(second, date(_, _, _, _, _, Second, _, _, _), Second).
date_time_value(utc_offset, date(_, _, _, _, _, _, Offset, _, _), Offset).
date_time_value(time_zone, date(_, _, _, _, _, _, _, Zone, _), Zone) :- Zone \== (-).
date_time_value(daylight_saving, date(_, _, _, _, _, _, _, _, Saving), Saving) :- Saving \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).
parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes), written_date(Format, Date, Codes, []), !, date_time_stamp(Date, Stamp).

written_date(iso_8601, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    figures(4, Year), day_in_year(Year, Month, Day),
    (   ( "T" ; " " ), time_of_day(Hour, Minute, Second), zone_offset(Offset)
    ;   { Hour = 0, Minute = 0, Second = 0, Offset = 0 }
    ).
written_date(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    [_, _, _], ", ", ( figures(2, Day) ; figures(1, Day) ), " ", month_name(Month), " ", figures(4, Year), " ",
    time_of_day(Hour, Minute, Second), ( " GMT", { Offset = 0 } ; " ", zone_offset(Offset) ; { Offset = 0 } ).

% A day past the end of January stands for a later one. The first week is the one that has the fourth of January.
day_in_year(_, Month, Day) --> perhaps(0'-), in_range(1, 12, Month), perhaps(0'-), in_range(1, 31, Day).
day_in_year(_, Month, 0) --> "-", in_range(1, 12, Month).
day_in_year(_, 1, Day) --> perhaps(0'-), figures(3, Day), { between(1, 366, Day) }.
day_in_year(Year, 1, Day) -->
    perhaps(0'-), "W", in_range(1, 53, Week),
    ( perhaps(0'-), figures(1, Weekday), { between(1, 7, Weekday) } ; { Weekday = 1 } ),
    { day_of_the_week(date(Year, 1, 4), Fourth), Day is 4 - Fourth + 7 * (Week - 1) + Weekday }.

time_of_day(Hour, Minute, Second) -->
    in_range(0, 24, Hour),
    (   perhaps(0':), in_range(0, 59, Minute),
        (   perhaps(0':), in_range(0, 60, Whole), fraction(Part), { Second is Whole + Part } ; { Second = 0 } )
    ;   { Minute = 0, Second = 0 }
    ).

fraction(Part) -->
    ( "." ; "," ), !, figure(First), more_figures(First, 10, Number, Scale), { Part is float(Number) / Scale }.
fraction(0) --> [].

more_figures(Before, Place, Number, Scale) -->
    (   figure(Next)
    ->  { Longer is 10 * Before + Next, Finer is 10 * Place }, more_figures(Longer, Finer, Number, Scale)
    ;   { Number = Before, Scale = Place }
    ).

% An offset counts the seconds west of Greenwich.
zone_offset(0) --> perhaps(0'Z).
zone_offset(Offset) -->
    ( "+", { Sign = -1 } ; "-", { Sign = 1 } ), in_range(0, 24, Hours),
    ( perhaps(0':), in_range(0, 59, Minutes) ; { Minutes = 0 } ),
    { Offset is Sign * 60 * (60 * Hours + Minutes) }.

month_name(Month) -->
    [First, Second, Third],
    { nth1(Month, ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"], Name) },
    { Name == [First, Second, Third] }.

perhaps(Code) --> ( [Code] -> [] ; [] ).

in_range(Low, High, Number) --> figures(2, Number), { between(Low, High, Number) }.

figures(Count, Number) -->
    (   { Count =:= 0 } -> { Number = 0 }
    ;   { Fewer is Count - 1 }, figures(Fewer, Front), figure(Last), { Number is 10 * Front + Last }
    ).

figure(Weight) --> [Code], { code_type(Code, digit(Weight)) }.
