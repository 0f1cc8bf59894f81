; Each branch falls through and then jumps, in both forms, and pops its sources either way.

    PUSHC 97
    S.BRANCHON Char('a') wrong
    R.BRANCHON Char('a') 97 wrong
    PUSHC Char('a')
    S.BRANCHON Char('a') branchon.s
    JUMP wrong
branchon.s:
    R.BRANCHON Char('a') Char('a') branchon.r
    JUMP wrong
branchon.r:

    PUSHC Bool(false)
    S.BRANCH wrong
    R.BRANCH Bool(false) wrong
    PUSHC Bool(true)
    S.BRANCH branch.s
    JUMP wrong
branch.s:
    R.BRANCH Bool(true) branch.r
    JUMP wrong
branch.r:

    PUSHC 1
    PUSHC F32(1)
    S.BRANCH.EQ wrong
    R.BRANCH.EQ 1 F32(1) wrong
    PUSHC 1
    PUSHC 1
    S.BRANCH.EQ branch.eq.s
    JUMP wrong
branch.eq.s:
    R.BRANCH.EQ 1 1 branch.eq.r
    JUMP wrong
branch.eq.r:

    PUSHC 1
    PUSHC 1
    S.BRANCH.NE wrong
    R.BRANCH.NE 1 1 wrong
    PUSHC F32(NaN)
    PUSHC F32(NaN)
    S.BRANCH.NE branch.ne.s
    JUMP wrong
branch.ne.s:
    R.BRANCH.NE F32(NaN) F32(NaN) branch.ne.r
    JUMP wrong
branch.ne.r:

    PUSHC 2
    PUSHC 2
    S.BRANCH.LT wrong
    R.BRANCH.LT 2 2 wrong
    PUSHC 1
    PUSHC 2
    S.BRANCH.LT branch.lt.s
    JUMP wrong
branch.lt.s:
    R.BRANCH.LT 1 2 branch.lt.r
    JUMP wrong
branch.lt.r:

    PUSHC 3
    PUSHC 2
    S.BRANCH.LE wrong
    R.BRANCH.LE 3 2 wrong
    PUSHC 2
    PUSHC 2
    S.BRANCH.LE branch.le.s
    JUMP wrong
branch.le.s:
    R.BRANCH.LE 2 2 branch.le.r
    JUMP wrong
branch.le.r:

    PUSHC 2
    PUSHC 2
    S.BRANCH.GT wrong
    R.BRANCH.GT 2 2 wrong
    PUSHC Char('b')
    PUSHC Char('a')
    S.BRANCH.GT branch.gt.s
    JUMP wrong
branch.gt.s:
    R.BRANCH.GT Char('b') Char('a') branch.gt.r
    JUMP wrong
branch.gt.r:

    PUSHC F32(NaN)
    PUSHC F32(1)
    S.BRANCH.GE wrong
    R.BRANCH.GE F32(NaN) F32(1) wrong
    PUSHC 2
    PUSHC 2
    S.BRANCH.GE branch.ge.s
    JUMP wrong
branch.ge.s:
    R.BRANCH.GE 2 2 branch.ge.r
    JUMP wrong
branch.ge.r:

    PUSHC "a"
    PUSHC "a"
    S.BRANCH.SAME wrong
    R.BRANCH.SAME "a" "a" wrong
    PUSHC Nil
    PUSHC Nil
    S.BRANCH.SAME branch.same.s
    JUMP wrong
branch.same.s:
    R.BRANCH.SAME Nil Nil branch.same.r
    JUMP wrong
branch.same.r:

    PUSHC Nil
    PUSHC Nil
    S.UNLESS.SAME wrong
    R.UNLESS.SAME Nil Nil wrong
    PUSHC "a"
    PUSHC "a"
    S.UNLESS.SAME unless.same.s
    JUMP wrong
unless.same.s:
    R.UNLESS.SAME "a" "a" unless.same.r
    JUMP wrong
unless.same.r:

    PUSHC 1
    PUSHC F64(1)
    S.BRANCH.EQV wrong
    R.BRANCH.EQV 1 F64(1) wrong
    PUSHC Datum(1/2)
    PUSHC Datum(1/2)
    S.BRANCH.EQV branch.eqv.s
    JUMP wrong
branch.eqv.s:
    R.BRANCH.EQV Datum(1/2) Datum(1/2) branch.eqv.r
    JUMP wrong
branch.eqv.r:

    PUSHC Datum(1/2)
    PUSHC Datum(1/2)
    S.UNLESS.EQV wrong
    R.UNLESS.EQV Datum(1/2) Datum(1/2) wrong
    PUSHC 1
    PUSHC F64(1)
    S.UNLESS.EQV unless.eqv.s
    JUMP wrong
unless.eqv.s:
    R.UNLESS.EQV 1 F64(1) unless.eqv.r
    JUMP wrong
unless.eqv.r:

    PUSHC Symbol(a)
    S.BRANCH.IS String wrong
    R.BRANCH.IS String Symbol(a) wrong
    PUSHC "a"
    S.BRANCH.IS String branch.is.s
    JUMP wrong
branch.is.s:
    R.BRANCH.IS String "a" branch.is.r
    JUMP wrong
branch.is.r:

    PUSHC "a"
    S.UNLESS.IS String wrong
    R.UNLESS.IS String "a" wrong
    PUSHC Symbol(a)
    S.UNLESS.IS String unless.is.s
    JUMP wrong
unless.is.s:
    R.UNLESS.IS String Symbol(a) unless.is.r
    JUMP wrong
unless.is.r:

    R.PRINT $sp ;=> SPtr(0x0)
    R.PRINT "\n"
    EXIT

wrong:
    R.PANIC "a branch went the wrong way"
