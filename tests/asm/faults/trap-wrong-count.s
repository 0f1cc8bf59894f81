;exit 255
;stderr but got 2
    R.TRAP $0 Lib(abs) 1 2
