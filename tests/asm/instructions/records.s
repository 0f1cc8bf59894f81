; Records, in both forms.

    R.TRAP $1 Lib(make-record-type) Symbol(point) Datum((x y))
    R.RECORD $0 $1 3 4
    R.FIELD @ $0 $1 1
    CALL show ;=> 4
    R.SETFIELD $0 $1 5 0
    R.FIELD @ $0 $1 0
    CALL show ;=> 5
    R.INSTANCE @ $0 $1
    CALL show ;=> true

    PUSHR $1
    PUSHC 6
    PUSHC 7
    S.RECORD 2
    POPR $0
    PUSHR $0
    PUSHR $1
    PUSHC 8
    S.SETFIELD 1
    PUSHR $0
    PUSHR $1
    S.FIELD 1
    CALL show ;=> 8
    PUSHC 1
    PUSHR $1
    S.INSTANCE
    CALL show ;=> false

    PUSHC 1
    PUSHR $1
    S.BRANCH.INSTANCE wrong
    R.BRANCH.INSTANCE 1 $1 wrong
    PUSHR $0
    PUSHR $1
    S.BRANCH.INSTANCE branch.instance.s
    JUMP wrong
branch.instance.s:
    R.BRANCH.INSTANCE $0 $1 branch.instance.r
    JUMP wrong
branch.instance.r:

    PUSHR $0
    PUSHR $1
    S.UNLESS.INSTANCE wrong
    R.UNLESS.INSTANCE $0 $1 wrong
    PUSHC 1
    PUSHR $1
    S.UNLESS.INSTANCE unless.instance.s
    JUMP wrong
unless.instance.s:
    R.UNLESS.INSTANCE 1 $1 unless.instance.r
    JUMP wrong
unless.instance.r:
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET

wrong:
    R.PANIC "a branch went the wrong way"
