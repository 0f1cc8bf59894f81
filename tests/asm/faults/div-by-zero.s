;exit 255
;stderr by zero
    R.DIV $0 1 0
