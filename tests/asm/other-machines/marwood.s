; The counterpart of each Marwood instruction. $0 stands for %acc.

; MOV, PUSH, CONS
    R.MOVE $0 1
    PUSHR $0
    R.MOVE Global(x) 2
    R.MOVE @ Global(x)
    S.CONS
    CALL show ;=> (1 . 2)
; VPUSH
    R.VECTOR @ 1
    R.APPEND @ @ $0
    CALL show ;=> #(1 1)
; JNT, JMP: only #f is false.
    R.BRANCHON Bool(false) Nil wrong
    R.BRANCHON Bool(false) Bool(false) false
    JUMP wrong
false:
; CLOSURE, CALL
    R.CLOSURE $0 10 outer
    R.MOVE $1 $0
    R.MOVE $0 5
    R.DCALL $1 1
    PUSHR $0
    CALL show ;=> (15)
; HALT
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET

; ENTER, TCALL
outer:
    ARGS 1
    ENTER 1
    R.CAPTURED [$fp+1] $15 0
    R.NUM.ADD $0 $0 [$fp+1]
    LEAVE
    R.TAILCALL Proc(inner) 1
; VARARG, RET
inner:
    ARGS.REST 0
    RET
wrong:
    R.PANIC "a branch went the wrong way"
