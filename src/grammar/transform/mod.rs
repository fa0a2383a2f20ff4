//! Equivalent grammars in normal forms.
