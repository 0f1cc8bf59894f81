;exit 255
;stderr the stack is empty
    R.SNAPSHOT $0 1
