"""The daily egg production method (DEPM): from plankton stations and adult hauls to spawning biomass."""
