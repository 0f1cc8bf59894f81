;exit 255
;stderr I32(1) and Char('a')
    R.LT $0 1 Char('a')
