-- True for a last class that holds every longer fish too, such as 42+. NULL for any other.
ALTER TABLE core.length_compositions ADD COLUMN is_plus_group BOOLEAN;
