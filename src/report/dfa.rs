//! A scanner's DFA, as text and for Graphviz.
