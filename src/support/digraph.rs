//! The closure of sets over a relation (DeRemer and Pennello).
