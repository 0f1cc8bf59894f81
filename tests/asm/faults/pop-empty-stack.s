;exit 255
;stderr the stack is empty
    POP
