;exit 255
;stderr XOR needs
    R.XOR $0 Char('a') Char('b')
