; Globals, as operands and by name.

    R.BOUND @ "x"
    CALL show ;=> false
    R.MOVE Global(x) 1
    PUSHC Symbol(x)
    S.BOUND
    CALL show ;=> true
    R.LOOKUP @ "x"
    CALL show ;=> 1
    R.BIND Symbol(x) 2
    R.MOVE @ Global(x)
    CALL show ;=> 2
    PUSHC "a b"
    PUSHC 3
    S.BIND
    R.MOVE @ Global(|a b|)
    CALL show ;=> 3
    PUSHC "a b"
    S.LOOKUP
    CALL show ;=> 3
    DEFAULT Global(x) 4
    R.MOVE @ Global(x)
    CALL show ;=> 2
    R.UNBIND "x"
    DEFAULT Global(x) 4
    R.MOVE @ Global(x)
    CALL show ;=> 4
    R.CHECK Symbol(x) Global(x)
    PUSHC 1
    S.CHECK Symbol(x)
    PUSHC "x"
    S.UNBIND
    R.BOUND @ "x"
    CALL show ;=> false
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
