//! LR automata, their tables and their conflicts.
