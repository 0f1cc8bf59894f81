;exit 255
;stderr zero
    R.NUM.DIV $0 1 0
