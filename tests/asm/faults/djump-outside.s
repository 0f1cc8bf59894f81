;exit 255
;stderr 0x99
    R.DJUMP IPtr(0x99)
