; Recursion with frames: each call of fib has its own argument and its own local variable.
;
; CALL pushes a return point. ENTER then saves `$fp` and makes room for the locals:
;
;     [$fp+1]   fib(n - 1), the local     <- $sp
;     [$fp]     the caller's $fp
;     [$fp-1]   the return point
;     [$fp-2]   n, the argument
;
; `$sp` moves with every push, but `$fp` stays, so these addresses hold throughout the call.

.equ N -2
.equ FIRST 1

    R.MOVE $1 0
next:
    PUSHR $1
    CALL fib
    POP                         ; the argument
    R.PRINT " "
    R.PRINT $0
    R.ADD $1 $1 1
    R.BRANCH.LE $1 12 next
    R.PRINT "\n"
    EXIT

; Gives fib(n) in $0, and changes no other register.
fib:
    ENTER 1
    R.MOVE $0 [$fp+N]
    R.BRANCH.LT $0 2 done       ; fib(0) is 0, and fib(1) is 1

    R.SUB @ [$fp+N] 1           ; as a destination, `@` pushes
    CALL fib
    POP
    R.MOVE [$fp+FIRST] $0       ; the next call overwrites $0, so keep it in the frame

    R.SUB @ [$fp+N] 2
    CALL fib
    POP
    R.ADD $0 $0 [$fp+FIRST]
done:
    LEAVE                       ; drops the locals, and brings the caller's $fp back
    RET
