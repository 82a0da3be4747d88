# A closed span of time.

builtin_interfaces/Time start

# Zero: no end.
builtin_interfaces/Time end
