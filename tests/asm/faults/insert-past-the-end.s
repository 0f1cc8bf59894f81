;exit 255
;stderr but got 1
    R.INSERT $0 Nil 1 0
