(DEFINE Folded 'YES)
