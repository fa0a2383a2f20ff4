//! The automaton for Graphviz.
