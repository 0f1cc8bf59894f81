; A call made of jumps alone, as compilers for the Cookie machine do it.
;
; `$pc` holds the index of the running instruction. The caller pushes it and jumps. The callee adds 2,
; which steps over that PUSHR and that JUMP, and jumps back.

    PUSHC Void                  ; room for the result
    PUSHC I32(84)               ; a
    PUSHC I32(36)               ; b
    PUSHR $pc
    JUMP gcd
    POP                         ; the caller clears the arguments away
    POP
    S.PRINT
    R.PRINT "\n"
    EXIT

; gcd(a, b), by Euclid's method. On entry the stack is:  result a b return
.equ RESULT -3
.equ A -2
.equ B -1
gcd:
    R.BRANCH.EQ [$sp+B] 0 found ; a slot can be an operand: [$sp] is the top, and [$sp-1] is below it
    R.MOD $0 [$sp+A] [$sp+B]
    R.MOVE [$sp+A] [$sp+B]
    R.MOVE [$sp+B] $0
    JUMP gcd

found:
    R.MOVE [$sp+RESULT] [$sp+A]
    PUSHC I32(2)
    S.ADD                       ; an IPtr plus an I32 is an IPtr
    S.DJUMP
