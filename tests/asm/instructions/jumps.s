; Every way to jump to an address.
;exit 7

    JUMP first
wrong:
    R.PANIC "a jump went the wrong way"
first:
    PUSHC IPtr(second)
    S.DJUMP
    JUMP wrong
second:
    R.DJUMP IPtr(second + 2)
    JUMP wrong
    R.DBRANCH Bool(false) IPtr(wrong)
    R.DBRANCH Bool(true) IPtr(third)
    JUMP wrong
third:
    PUSHC Bool(true)
    PUSHC IPtr(fourth)
    S.DBRANCH
    JUMP wrong
fourth:
    R.ADD $pc $pc 2
    JUMP wrong
    PUSHC 7
    PUSHC IPtr(end)
    POPR $pc
    JUMP wrong
end:
