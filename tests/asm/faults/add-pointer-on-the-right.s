;exit 255
;stderr the pointer goes on the left
    R.ADD $0 1 $sp
