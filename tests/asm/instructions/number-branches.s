; Each branch falls through and then jumps, in both forms, and pops its sources either way.

    PUSHC 1
    PUSHC 2
    S.BRANCH.NUM.EQ wrong
    R.BRANCH.NUM.EQ 1 2 wrong
    PUSHC 1
    PUSHC F64(1)
    S.BRANCH.NUM.EQ branch.num.eq.s
    JUMP wrong
branch.num.eq.s:
    R.BRANCH.NUM.EQ 1 F64(1) branch.num.eq.r
    JUMP wrong
branch.num.eq.r:

    PUSHC 1
    PUSHC 1
    S.BRANCH.NUM.LT wrong
    R.BRANCH.NUM.LT 1 1 wrong
    PUSHC Datum(1/2)
    PUSHC 1
    S.BRANCH.NUM.LT branch.num.lt.s
    JUMP wrong
branch.num.lt.s:
    R.BRANCH.NUM.LT Datum(1/2) 1 branch.num.lt.r
    JUMP wrong
branch.num.lt.r:

    PUSHC F64(NaN)
    PUSHC 1
    S.BRANCH.NUM.LE wrong
    R.BRANCH.NUM.LE F64(NaN) 1 wrong
    PUSHC 1
    PUSHC 1
    S.BRANCH.NUM.LE branch.num.le.s
    JUMP wrong
branch.num.le.s:
    R.BRANCH.NUM.LE 1 1 branch.num.le.r
    JUMP wrong
branch.num.le.r:

    PUSHC 1
    PUSHC 1
    S.BRANCH.NUM.GT wrong
    R.BRANCH.NUM.GT 1 1 wrong
    PUSHC Datum(4294967296)
    PUSHC 1
    S.BRANCH.NUM.GT branch.num.gt.s
    JUMP wrong
branch.num.gt.s:
    R.BRANCH.NUM.GT Datum(4294967296) 1 branch.num.gt.r
    JUMP wrong
branch.num.gt.r:

    PUSHC 0
    PUSHC 1
    S.BRANCH.NUM.GE wrong
    R.BRANCH.NUM.GE 0 1 wrong
    PUSHC 1
    PUSHC 1
    S.BRANCH.NUM.GE branch.num.ge.s
    JUMP wrong
branch.num.ge.s:
    R.BRANCH.NUM.GE 1 1 branch.num.ge.r
    JUMP wrong
branch.num.ge.r:

    PUSHC 1
    PUSHC F64(1)
    S.UNLESS.NUM.EQ wrong
    R.UNLESS.NUM.EQ 1 F64(1) wrong
    PUSHC F64(NaN)
    PUSHC F64(NaN)
    S.UNLESS.NUM.EQ unless.num.eq.s
    JUMP wrong
unless.num.eq.s:
    R.UNLESS.NUM.EQ F64(NaN) F64(NaN) unless.num.eq.r
    JUMP wrong
unless.num.eq.r:

    PUSHC 0
    PUSHC 1
    S.UNLESS.NUM.LT wrong
    R.UNLESS.NUM.LT 0 1 wrong
    PUSHC F64(NaN)
    PUSHC 1
    S.UNLESS.NUM.LT unless.num.lt.s
    JUMP wrong
unless.num.lt.s:
    R.UNLESS.NUM.LT F64(NaN) 1 unless.num.lt.r
    JUMP wrong
unless.num.lt.r:

    PUSHC 1
    PUSHC 1
    S.UNLESS.NUM.LE wrong
    R.UNLESS.NUM.LE 1 1 wrong
    PUSHC 2
    PUSHC 1
    S.UNLESS.NUM.LE unless.num.le.s
    JUMP wrong
unless.num.le.s:
    R.UNLESS.NUM.LE 2 1 unless.num.le.r
    JUMP wrong
unless.num.le.r:

    PUSHC 2
    PUSHC 1
    S.UNLESS.NUM.GT wrong
    R.UNLESS.NUM.GT 2 1 wrong
    PUSHC 1
    PUSHC 1
    S.UNLESS.NUM.GT unless.num.gt.s
    JUMP wrong
unless.num.gt.s:
    R.UNLESS.NUM.GT 1 1 unless.num.gt.r
    JUMP wrong
unless.num.gt.r:

    PUSHC 1
    PUSHC 1
    S.UNLESS.NUM.GE wrong
    R.UNLESS.NUM.GE 1 1 wrong
    PUSHC F64(NaN)
    PUSHC 1
    S.UNLESS.NUM.GE unless.num.ge.s
    JUMP wrong
unless.num.ge.s:
    R.UNLESS.NUM.GE F64(NaN) 1 unless.num.ge.r
    JUMP wrong
unless.num.ge.r:

    R.PRINT $sp ;=> SPtr(0x0)
    R.PRINT "\n"
    EXIT

wrong:
    R.PANIC "a branch went the wrong way"
