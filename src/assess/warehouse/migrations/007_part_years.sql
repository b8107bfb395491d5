-- Of a yearly total that its file gives as incomplete.
ALTER TABLE core.landings ADD COLUMN months_covered INTEGER;
