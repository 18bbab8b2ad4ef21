"""The equations of one year. Their numbers are those of Appendix A of Yang et al. (2021)."""
