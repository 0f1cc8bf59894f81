; Calls, tail calls, arguments and traps, in both forms.

    R.MOVE $0 7
    R.MOVE $1 2
    R.DCALL Proc(subtract) 2
    PUSHR $0
    CALL show ;=> 5
    PUSHC Proc(subtract)
    S.DCALL 2
    PUSHR $0
    CALL show ;=> 3
    R.DCALL Lib(+) 2
    PUSHR $0
    CALL show ;=> 5
    R.APPLY Proc(subtract) Datum((9 1))
    PUSHR $0
    CALL show ;=> 8
    PUSHC Proc(rest)
    PUSHC Datum((1 2 3 4 5 6 7 8 9 10 11 12 13 14))
    S.APPLY
    PUSHR $0
    CALL show ;=> (2 3 4 5 6 7 8 9 10 11 12 13 14)

    CALL tail_call
    PUSHR $0
    CALL show ;=> 19
    CALL stack_tail_call
    PUSHR $0
    CALL show ;=> 18
    CALL tail_apply
    PUSHR $0
    CALL show ;=> ()
    CALL stack_tail_apply
    PUSHR $0
    CALL show ;=> 6

    R.DCALL Proc(by_count) 0
    PUSHR $0
    CALL show ;=> none
    R.DCALL Proc(by_count) 1
    PUSHR $0
    CALL show ;=> one
    R.DCALL Proc(by_count) 2
    PUSHR $0
    CALL show ;=> many

    R.TRAP @ Lib(max) 1 9 2
    CALL show ;=> 9
    PUSHC Lib(-)
    PUSHC 5
    PUSHC 3
    S.TRAP 2
    CALL show ;=> 2
    PUSHR $0
    CALL show ;=> many
    PUSHR $sp
    CALL show ;=> SPtr(0x0)
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET

subtract:
    ARGS 2
    R.SUB $0 $0 $1
    RET
rest:
    ARGS.REST 1
    R.MOVE $0 $1
    RET
tail_call:
    R.MOVE $0 20
    R.MOVE $1 1
    PUSHC Void
    R.TAILCALL Proc(subtract) 2 1
stack_tail_call:
    PUSHC Proc(subtract)
    S.TAILCALL 2
tail_apply:
    PUSHC Void
    R.TAILAPPLY Proc(rest) Datum((1)) 1
stack_tail_apply:
    PUSHC Lib(+)
    PUSHC Datum((1 2 3))
    S.TAILAPPLY
by_count:
    PUSHC Void
    R.MOVE $0 "none"
    BRANCH.ARGS.LT 1 counted
    R.MOVE $0 "many"
    BRANCH.ARGS.NE 1 counted
    R.MOVE $0 "one"
counted:
    RET 1
