; Any instruction can be a target, even one in the middle of a run that an engine might fuse.
;exit 42

    PUSHC I32(30)
    PUSHC I32(12)
    PUSHC IPtr(0x6)
    S.DJUMP
    PUSHC I32(1)
    PUSHC I32(2)
    S.ADD
