;exit 255
;stderr of one kind
    R.JOIN $0 "a" Nil
