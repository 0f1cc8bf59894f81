; The counterpart of each HyphaeVM instruction, in the order of docs/instructions.md. $0 stands for $expr.

; trap
    R.TRAP @ Lib(abs) -3
    CALL show ;=> 3
; bind, bound, unbind
    R.BIND "x" 1
    R.BOUND @ "x"
    CALL show ;=> true
    R.UNBIND "x"
    R.BOUND @ "x"
    CALL show ;=> false
; push, pop
    R.COPY @ Datum(#(1))
    POPR $0
    PUSHR $0
    CALL show ;=> #(1)
; enter, exit
    ENTER
    PUSHC 1
    LEAVE
    PUSHR $sp
    CALL show ;=> SPtr(0x0)
; link, dupl, clear, nop
    R.MOVE $1 $0
    R.COPY $2 $0
    R.VECTOR.SET $0 0 2
    R.LIST @ $1 $2
    CALL show ;=> (#(2) #(1))
    R.MOVE $1 Void
    NOP
    PUSHR $1
    CALL show ;=> Void
; eq, lt, gt, lte, gte
    R.EQUAL @ "a" "a"
    CALL show ;=> true
    R.NUM.LT @ 1 F64(1.5)
    CALL show ;=> true
    R.NUM.GT @ 1 F64(1.5)
    CALL show ;=> false
    R.NUM.LE @ 1 1
    CALL show ;=> true
    R.NUM.GE @ 1 2
    CALL show ;=> false
; bool_not, bool_and, bool_or
    R.NOT @ Bool(true)
    CALL show ;=> false
    R.AND @ Bool(true) Bool(false)
    CALL show ;=> false
    R.OR @ Bool(true) Bool(false)
    CALL show ;=> true
; byte_and, byte_or, xor, byte_not
    R.AND @ 0x6c 0x0f
    CALL show ;=> 12
    R.OR @ 0x60 0x0f
    CALL show ;=> 111
    R.XOR @ 0x6c 0x0f
    CALL show ;=> 99
    R.XOR @ 0x6c 0xff
    CALL show ;=> 147
; add, sub, mul, fdiv, idiv, pow, modulo, rem
    R.NUM.ADD @ Datum(1/2) 1
    CALL show ;=> 3/2
    R.NUM.SUB @ 1 3
    CALL show ;=> -2
    R.NUM.MUL @ Datum(1/2) 4
    CALL show ;=> 2
    R.NUM.DIV @ 7 F64(2)
    CALL show ;=> 3.5
    R.NUM.QUOTIENT @ 7 2
    CALL show ;=> 3
    R.NUM.POW @ 2 10
    CALL show ;=> 1024
    R.NUM.MODULO @ -7 3
    CALL show ;=> 2
    R.NUM.REMAINDER @ -7 3
    CALL show ;=> -1
; const, inc, dec
    R.MOVE $0 100
    R.NUM.ADD $0 $0 1
    PUSHR $0
    CALL show ;=> 101
    R.NUM.SUB $0 $0 1
    PUSHR $0
    CALL show ;=> 100
; ctos, cton, ntoc, ntoi, ntoe
    R.CVT String @ Char('c')
    S.STRING.LENGTH
    CALL show ;=> 1
    R.CVT I32 @ Char('c')
    CALL show ;=> 99
    R.CVT Char @ 99
    CALL show ;=> c
    R.NUM.INEXACT @ Datum(1/2)
    CALL show ;=> 0.5
    R.NUM.EXACT @ F64(0.5)
    CALL show ;=> 1/2
; mkvec, mkbvec, mkstr
    R.VECTOR @
    CALL show ;=> #()
    R.MAKE Bytevector @ 0 0
    CALL show ;=> #u8()
    R.MAKE String @ 0 Char(' ')
    S.LENGTH
    CALL show ;=> 0
; index, length, subsl, inser
    R.INDEX @ Datum((a b)) 1
    CALL show ;=> b
    R.LENGTH @ Datum(#u8(1 2))
    CALL show ;=> 2
    R.SLICE @ "hyphae" 1 4
    CALL show ;=> yph
    R.INSERT @ Datum(#(1 3)) 1 2
    CALL show ;=> #(1 2 3)
; cons, car, cdr
    R.APPEND @ Datum((1)) 2
    CALL show ;=> (1 2)
    R.CONS $0 1 2
    R.CAR @ $0
    CALL show ;=> 1
    R.CDR @ $0
    CALL show ;=> 2
; concat, s_append
    R.JOIN @ "a" "b"
    CALL show ;=> ab
    R.APPEND @ "a" Char('b')
    CALL show ;=> ab
; jmp, jmpif, panic, halt
    JUMP test
back:
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET

test:
    R.BRANCH Bool(true) back
    R.PANIC "jmpif fell through"
