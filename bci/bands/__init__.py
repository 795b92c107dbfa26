"""Band training, as clinics do it: a site, bands to reward and to inhibit, and thresholds."""
